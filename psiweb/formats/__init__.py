"""Django writes a bare value in a template by these formats. Dates follow the language. Numbers keep the decimal point,
since most are coordinates or the values of fields; the filter `figure` writes those that people read.
"""
