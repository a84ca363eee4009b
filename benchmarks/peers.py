"""The same problems, solved by other means. None of this is part of flexcad."""


def exudyn_elastica(load, elements, load_steps):
    """Deflection and shortening over L, with Exudyn's planar ANCF cable: its fastest for this."""
    import exudyn
    from exudyn.beams import GenerateStraightLineANCFCable2D
    from exudyn.itemInterface import Cable2D, Force, MarkerNodePosition

    container = exudyn.SystemContainer()
    system = container.AddSystem()
    cable = Cable2D(
        bendingStiffness=1.0, axialStiffness=1e6, massPerLength=1.0, useReducedOrderIntegration=1
    )
    nodes = GenerateStraightLineANCFCable2D(
        system, [0, 0, 0], [1, 0, 0], elements, cable, fixedConstraintsNode0=[1, 1, 0, 1]
    )[0]
    system.AddLoad(
        Force(
            markerNumber=system.AddMarker(MarkerNodePosition(nodeNumber=nodes[-1])),
            loadVector=[0, load, 0],
        )
    )
    system.Assemble()
    settings = exudyn.SimulationSettings()
    settings.solution.file.write = False
    settings.staticSolver.verboseMode = 0
    settings.staticSolver.numberOfLoadSteps = load_steps
    exudyn.SolveStatic(system, settings)
    x, y, _ = system.GetNodeOutput(nodes[-1], exudyn.OutputVariableType.Displacement)
    return y, -x
