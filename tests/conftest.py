def pytest_addoption(parser):
    parser.addoption("--designs", type=int, default=2, help="random designs for each kind of part")


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        metafunc.parametrize("seed", range(metafunc.config.getoption("designs")))
