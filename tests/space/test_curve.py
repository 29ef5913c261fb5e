import numpy as np

from deadhead.space.curve import curve_order, ground_plan


def test_the_curve_walks_a_grid_from_neighbour_to_neighbour():
    grid = np.indices((16, 16)).reshape(2, -1).astype(float)
    walk = grid[:, curve_order(grid, angle=0.0)]
    assert (np.abs(np.diff(walk)).sum(axis=0) == 1).all()


def test_the_ground_plan_of_a_tilted_plane_keeps_its_distances():
    rng = np.random.default_rng(0)
    points = np.pad(rng.random((50, 2)), ((0, 0), (0, 1))) @ np.linalg.qr(rng.random((3, 3)))[0]
    steps = np.linalg.norm(np.diff(ground_plan(points)), axis=0)
    assert np.allclose(steps, np.linalg.norm(np.diff(points, axis=0), axis=1))
