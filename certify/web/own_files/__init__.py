"""Files that someone drops on the page: how they are read, and what is made of them."""
