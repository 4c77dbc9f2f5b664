"""From the text of a Maple source to the expression graph of its energy."""
