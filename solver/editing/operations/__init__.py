"""One file for each subject. Every function marked `@operation` in this package is offered under its own name."""
