"""Outside file formats, and importing them."""
