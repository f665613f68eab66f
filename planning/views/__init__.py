"""Pages for programmes, studies, the draft model and a bridge's options."""
