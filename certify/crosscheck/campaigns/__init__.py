"""Campaigns: many cases in resumable chunks, with their state files and reports."""
