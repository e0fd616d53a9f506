"""The streets, buildings and zones behind every map, as small vector tiles that the browser draws."""
