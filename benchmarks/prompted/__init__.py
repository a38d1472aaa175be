"""Whatever needs prompts or targets, done by the stand-in wearer."""
