"""Function-Rips and degree-Rips bifiltrations of points and distances."""
