"""From text to a syntax tree: scanner, latex, names, layout, grammar, in that order."""
