"""One module for each format that can be written, with a function `content`."""
