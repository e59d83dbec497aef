"""Independent sources of right answers, shared by the tests."""
