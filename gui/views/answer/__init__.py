"""The card that gives a record's answer, and the reasons for its verdict."""
