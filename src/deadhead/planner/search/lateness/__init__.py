"""Make room for requests that fit nowhere: put them in late, and work the lateness off.

Only windows, shifts and who may carry what are known here. So the routes are proposals, and a
`Draft` keeps of them what breaks no rule.
"""
