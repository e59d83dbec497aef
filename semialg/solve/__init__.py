"""From numbers to verdicts and completions."""
