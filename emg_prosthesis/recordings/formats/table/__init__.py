"""Tables of text: from bytes to lines, a layout, the columns' roles, and then rows in bulk."""
