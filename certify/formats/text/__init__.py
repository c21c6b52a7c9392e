"""From bytes to text, words and cells. Nothing here knows what a market is."""
