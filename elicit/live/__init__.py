"""The console, the room display and the experts' pages that follow an exercise."""
