"""CSEP's files for a finished forecast. Catalogs come from the folders of its jobs."""

from collections.abc import Sequence
from pathlib import Path

from omori.forecast.batches import window_pieces
from omori.forecast.catalogs import join_rows
from omori.forecast.gridded import write_ascii
from omori.forecast.refusal import Refusal
from omori.forecast.series import Forecast
from omori.support.errors import OmoriError
from omori.support.files import PathLike, atomic_folder
from omori.support.progress import Progress


def write_gridded(forecast: Forecast | Refusal, path: PathLike) -> None:
    """The expected counts of all the windows together."""
    if isinstance(forecast, Refusal):
        return forecast.write_in_place_of(path)
    write_ascii(path, forecast.gridded())


def write_catalogs(forecast: Forecast | Refusal, folders: Sequence[PathLike], path: PathLike) -> None:
    """The simulated catalogs of a forecast of one window."""
    if isinstance(forecast, Refusal):
        return forecast.write_in_place_of(path)
    if forecast.grid is None or not forecast.settings["catalogs"]:
        raise OmoriError("no catalogs were kept: the model has no places, or forecast.catalogs is 0.")
    if len(forecast) > 1:
        raise OmoriError("a rolling series has catalogs for each window, in the folder `forecasts`.")
    join_rows(path, window_pieces(folders, 0, "csv"))


def write_windows(forecast: Forecast | Refusal, folders: Sequence[PathLike], target: PathLike) -> None:
    """The gridded forecast and the catalogs of each window of a rolling series, numbered from 1."""
    progress = Progress()
    with atomic_folder(target) as folder:
        if isinstance(forecast, Refusal):
            return forecast.write_in_place_of(folder / "refused.txt")
        for index in range(len(forecast)):
            write_ascii(folder / f"{index + 1:04}.dat", forecast.gridded(index))
            if forecast.settings["catalogs"]:
                join_rows(folder / f"{index + 1:04}.csv", window_pieces(folders, index, "csv"))
            progress(f"wrote window {index + 1} of {len(forecast)}")


def write_csep_files(forecast: Forecast, folders: Sequence[PathLike], target: Path) -> None:
    """All that a study writes for a forecast with places, into the folder `target`."""
    write_gridded(forecast, target / "forecast.dat")
    if "step" in forecast.settings:
        write_windows(forecast, folders, target / "forecasts")
    elif forecast.settings["catalogs"]:
        write_catalogs(forecast, folders, target / "forecast_catalogs.csv")
