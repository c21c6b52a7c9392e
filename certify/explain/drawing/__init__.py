"""Figures: where each agent, edge and label goes. The result is a scene, in no file format."""
