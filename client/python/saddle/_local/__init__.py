"""Solving in this process, through libsaddle."""
