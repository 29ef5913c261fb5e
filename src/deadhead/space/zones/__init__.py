"""Prepare the shortest ways round zones, on the plane or the sphere.

Such a way is straight, or it bends only at the zones' convex corners. `obstacles` turns zones into
polygons on a `chart`, `layout` finds their corners and walls, `sights` lists the corners that each
place can head for, `links` joins the corners, and `building` makes the space. What kernels then
call lies outside, in `space.walls` and `space.bends`, so that no other problem imports Shapely.
"""
