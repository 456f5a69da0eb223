"""The colours of all pictures."""

BLACK, BLUE, GREEN, ORANGE, RED, GREY = "#222222", "#1f5fa8", "#3aa76d", "#e08a00", "#c8102e", "#b8bcc2"
