"""The ParaView plugin: a reader for a results directory, and two filters. `load_plugin.py` loads it."""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from paraview.util.vtkAlgorithm import VTKPythonAlgorithmBase, smdomain, smhint, smproperty, smproxy
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet, vtkUnstructuredGrid
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

# ParaView does not put a plugin's directory on the path.
sys.path.insert(0, str(Path(__file__).resolve().parent))
import hugoniot_fields as fields
import hugoniot_results as results

OUTPUTS = {"Flow": "vtkUnstructuredGrid", "Shocks": "vtkPolyData", "Walls": "vtkPolyData"}
PORTS = "".join(f'<OutputPort index="{index}" name="{name}"/>' for index, name in enumerate(OUTPUTS))


def times_of(steps: list[results.Step]) -> list[float]:
    return [index if step.time is None else step.time for index, step in enumerate(steps)]


class Settable(VTKPythonAlgorithmBase):
    def set(self, name: str, value: object) -> None:
        setattr(self, name, value)
        self.Modified()


class Reader(Settable):
    """The rounds of a lineage and their homotopy iterations as time steps, or an unsteady run's frames."""

    def __init__(self) -> None:
        super().__init__(nInputPorts=0, nOutputPorts=len(OUTPUTS))
        self.path, self.lineage, self.iterations = "", "", True

    @smproperty.stringvector(name="FileName")
    @smdomain.filelist()
    def SetFileName(self, path: str) -> None:
        self.set("path", path)

    @smproperty.stringvector(name="Lineage", default_values="")
    def SetLineage(self, lineage: str) -> None:
        """The name of the first round, where the directory holds the results of several meshes."""
        self.set("lineage", lineage or "")

    @smproperty.intvector(name="Iterations", default_values=1)
    @smdomain.xml('<BooleanDomain name="bool"/>')
    def SetIterations(self, iterations: int) -> None:
        """Off, there is one time step per round."""
        self.set("iterations", bool(iterations))

    @smproperty.doublevector(name="TimestepValues", information_only="1", si_class="vtkSITimeStepsProperty")
    def GetTimestepValues(self) -> list[float]:
        return times_of(self.steps())

    def steps(self) -> list[results.Step]:
        rounds = results.find_rounds(self.path, self.lineage) if self.path else []
        return [step for directory in rounds for step in results.list_steps(directory, self.iterations)]

    def FillOutputPortInformation(self, port: int, information: Any) -> int:
        information.Set(vtkDataObject.DATA_TYPE_NAME(), list(OUTPUTS.values())[port])
        return 1

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        times = self.GetTimestepValues()
        for port in map(outputs.GetInformationObject, range(len(OUTPUTS))):
            port.Remove(Pipeline.TIME_STEPS())
            port.Remove(Pipeline.TIME_RANGE())
            if times:
                port.Set(Pipeline.TIME_STEPS(), times, len(times))
                port.Set(Pipeline.TIME_RANGE(), [times[0], times[-1]], 2)
        return 1

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        steps = self.steps()
        if not steps:
            return 1
        asking = outputs.GetInformationObject(max(request.Get(Pipeline.FROM_OUTPUT_PORT()), 0))
        time = asking.Get(Pipeline.UPDATE_TIME_STEP()) if asking.Has(Pipeline.UPDATE_TIME_STEP()) else np.inf
        times = times_of(steps)
        index = max(int(np.searchsorted(times, time * (1 + 1e-12), side="right")) - 1, 0)
        step = steps[index]
        labels = results.read_freestream(step.directory)
        labels.update(round=results.split_name(step.directory)[1], iteration=step.iteration)
        flow = results.read_flow(step.file)
        is_solid = fields.dimension(flow) == 3
        read, suffix = (results.read_surfaces, "vtu") if is_solid else (results.read_curves, "csv")
        parts = [read(step.directory / f"{name}.{suffix}") for name in ("shocks", "surface")]
        for port, data in enumerate([flow, *parts]):
            output = vtkDataSet.GetData(outputs, port)
            output.ShallowCopy(data)
            results.add_arrays(output.GetFieldData(), {name: np.array([v]) for name, v in labels.items()})
            output.GetInformation().Set(vtkDataObject.DATA_TIME_STEP(), times[index])
        return 1


def with_reader_properties(reader: type) -> Any:
    """ParaView looks for a class's properties only in the class itself."""
    for name in ("SetFileName", "SetLineage", "SetIterations", "GetTimestepValues"):
        setattr(reader, name, getattr(Reader, name))
    # Without this hint, File > Reload Files imports the plugin anew.
    reloading = smhint.xml('<ReloadFiles property="Refresh"/>')
    return reloading(smproperty.xml(PORTS + '<Property name="Refresh" command="Modified"/>')(reader))


@smproxy.reader(label="Hugoniot Results", file_description="Hugoniot", filename_patterns="summary.json")
@with_reader_properties
class HugoniotResults(Reader):
    """Opens a lineage by the summary of any of its rounds, or by a directory."""


@smproxy.reader(
    label="Hugoniot Directory",
    file_description="Hugoniot directory",
    filename_patterns="results",
    is_directory=True,
)
@with_reader_properties
class HugoniotDirectory(Reader):
    """The same for File > Open, where a reader takes either files or directories.

    A wider pattern would claim files that are meant for other readers.
    """


class ArrayFilter(Settable):
    """Passes its input on, with the point arrays that `derive` gives."""

    def __init__(self) -> None:
        super().__init__(nInputPorts=1, nOutputPorts=1, inputType="vtkDataSet", outputType="vtkDataSet")

    def RequestDataObject(self, request: Any, inputs: Any, outputs: Any) -> int:
        source, output = vtkDataSet.GetData(inputs[0]), vtkDataSet.GetData(outputs)
        if output is None or not output.IsA(source.GetClassName()):
            outputs.GetInformationObject(0).Set(vtkDataObject.DATA_OBJECT(), source.NewInstance())
        return 1

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        source, output = vtkDataSet.GetData(inputs[0]), vtkDataSet.GetData(outputs)
        output.ShallowCopy(source)
        if source.GetNumberOfPoints() > 0:
            results.add_arrays(output.GetPointData(), self.derive(source))
        return 1


@smproxy.filter(label="Hugoniot Schlieren")
@smproperty.input(name="Input")
@smdomain.datatype(dataTypes=["vtkUnstructuredGrid"])
class HugoniotSchlieren(ArrayFilter):
    """Adds the gradient of an array, and a numerical schlieren."""

    array, contrast = "density", 5.0

    @smproperty.stringvector(name="Array", default_values=array)
    def SetArray(self, array: str) -> None:
        self.set("array", array)

    @smproperty.doublevector(name="Contrast", default_values=contrast)
    def SetContrast(self, contrast: float) -> None:
        self.set("contrast", contrast)

    def derive(self, source: vtkUnstructuredGrid) -> dict[str, np.ndarray]:
        return fields.schlieren(source, self.array, self.contrast)


@smproxy.filter(label="Hugoniot Gas Quantities")
@smproperty.input(name="Input")
@smdomain.datatype(dataTypes=["vtkDataSet"])
class HugoniotGasQuantities(ArrayFilter):
    """Adds the pressure coefficient, the entropy and the total-pressure loss."""

    mach, gamma = 0.0, 0.0

    @smproperty.doublevector(name="Mach", default_values=mach)
    def SetMach(self, mach: float) -> None:
        """The freestream's; 0 takes it from the Hugoniot reader."""
        self.set("mach", mach)

    @smproperty.doublevector(name="Gamma", default_values=gamma)
    def SetGamma(self, gamma: float) -> None:
        """0 takes it from the Hugoniot reader."""
        self.set("gamma", gamma)

    def derive(self, source: vtkDataSet) -> dict[str, np.ndarray]:
        arrays = (source.GetFieldData().GetArray(f"freestream_{name}") for name in ("mach", "gamma"))
        mach, gamma = (array.GetValue(0) if array else 0 for array in arrays)
        return fields.gas_quantities(source, self.mach or mach, self.gamma or gamma)
