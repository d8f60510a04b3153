"""From a syntax tree to a potential with free couplings."""
