"""The napari plug-in: a skin over `varseg.Editor` and the methods' descriptions. Its names are internal."""
