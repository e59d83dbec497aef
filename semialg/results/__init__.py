"""The public questions, and the answers that print, save and convert."""
