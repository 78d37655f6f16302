"""“Which method?”: each method says how it suits a situation, and the page lines them up."""
