"""The pages, in a package for each group of screens. The loose files are what all of them share."""
