"""The numba engine. `engine` is its way in; docs/architecture.md explains the stages."""
