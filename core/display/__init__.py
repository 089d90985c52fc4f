"""How results show themselves: pictures, notebooks, and numbers rounded for reading."""
