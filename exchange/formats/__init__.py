"""Pure parsers: bytes in, plain records and problems out."""
