"""Listening, refusing strangers, and handing the work to processes that can be ended."""
