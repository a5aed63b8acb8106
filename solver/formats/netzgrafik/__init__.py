"""The JSON of SBB’s Netzgrafik-Editor, in and out."""
