// Stop on any error, and keep the points of thin layers apart.
General.AbortOnError = 4;
Geometry.AutoCoherence = 0;
Geometry.Tolerance = 1e-14;
Mesh.LcIntegrationPrecision = 1e-3;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;

// Gmsh's defaults, so that options saved in ~/.gmshrc or ~/.gmsh-options do not change the mesh.
General.NumThreads = 1; Mesh.MaxNumThreads1D = 0; Mesh.MaxNumThreads2D = 0; Mesh.RandomSeed = 1;
Geometry.ScalingFactor = 1; Geometry.OrientedPhysicals = 1; Geometry.MatchGeomAndMesh = 0;
Mesh.AlgorithmSwitchOnFailure = 1; Mesh.MaxRetries = 10; Mesh.RefineSteps = 10;
Mesh.AllowSwapAngle = 10; Mesh.AnisoMax = 1e33; Mesh.Smoothing = 1; Mesh.SmoothRatio = 1.8;
Mesh.MeshSizeFactor = 1; Mesh.MeshSizeMin = 0; Mesh.MeshSizeFromCurvature = 0;
Mesh.MeshSizeFromCurvatureIsotropic = 0; Mesh.MeshSizeFromParametricPoints = 0;
Mesh.MinimumCirclePoints = 7; Mesh.MinimumCurvePoints = 3; Mesh.ToleranceEdgeLength = 0;
Mesh.FlexibleTransfinite = 0; Mesh.RecombineAll = 0; Mesh.RecombinationAlgorithm = 1;
Mesh.RecombineOptimizeTopology = 5; Mesh.SubdivisionAlgorithm = 0; Mesh.MeshOnlyVisible = 0; Mesh.MeshOnlyEmpty = 0;
Mesh.SecondOrderLinear = 0; Mesh.SecondOrderIncomplete = 0; Mesh.HighOrderOptimize = 0; Mesh.HighOrderPeriodic = 0;
Mesh.ScalingFactor = 1; Mesh.SaveAll = 0; Mesh.SaveParametric = 0; Mesh.NbPartitions = 0;
Mesh.Renumber = 1; Mesh.FirstNodeTag = 1; Mesh.FirstElementTag = 1;
release = 100 * GMSH_MAJOR_VERSION + GMSH_MINOR_VERSION;
Mesh.ToleranceInitialDelaunay = release < 409 ? 1e-8 : 1e-12;
If (release >= 409)
  Mesh.OldInitialDelaunay2D = 0;
EndIf
If (release >= 410)
  Mesh.MinimumLineNodes = 2;
EndIf
If (release >= 411)
  Mesh.SaveWithoutOrphans = 0;
EndIf
If (release >= 413)
  Mesh.QuasiTransfinite = 0; Mesh.CheckSurfaceNormalValidity = 1;
EndIf
