"""Files, paths, optional imports, threads and process defaults, for every other package."""
