"""The steps behind the entry points: pose a question, run a method, and word the answer."""
