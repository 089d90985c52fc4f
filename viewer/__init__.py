"""Builds the HTML page on which a module can be explored in a browser. Its JavaScript is in `script/`."""
