"""The rules that a route must keep. The planner asks them, and knows none of them by itself.

| File | What it limits | Its summary of a stretch of route |
|---|---|---|
| `windows`, `breaks`, `energy` | What depends on the order of the stops | A `Span` for each gauge |
| `totals` | Hours, work and the number of requests | A `Tally` |
| `access` | Who may carry what | Yes or no |

`stretch` puts the first kind together, and `book` holds a problem as the rules read it.
"""
