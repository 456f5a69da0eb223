"""Answers for people: words and pictures."""
