"""Finding an isomorphism between two modules, or why there is none. docs/isomorphism.md has the method."""
