"""The modules of frisket-inspect."""
