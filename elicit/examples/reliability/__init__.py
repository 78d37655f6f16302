"""The human reliability example: from ideas to the HEPs that a fault tree takes."""
