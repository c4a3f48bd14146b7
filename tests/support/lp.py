"""An LP as NumPy arrays. Files are read by HiGHS, so nothing here depends on Saddle's readers."""

import lzma
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.sparse as sp

VECTORS = ("c", "row_lower", "row_upper", "column_lower", "column_upper")


@dataclass
class Lp:
    A: sp.csr_matrix
    c: np.ndarray
    row_lower: np.ndarray
    row_upper: np.ndarray
    column_lower: np.ndarray
    column_upper: np.ndarray
    offset: float = 0.0
    maximize: bool = False

    @property
    def sense(self):
        return -1.0 if self.maximize else 1.0

    def save(self, path):
        vectors = {name: getattr(self, name) for name in VECTORS}
        matrix = {"data": self.A.data, "indices": self.A.indices, "indptr": self.A.indptr}
        np.savez(path, **vectors, **matrix, offset=self.offset, maximize=self.maximize)

    @staticmethod
    def load(path):
        saved = np.load(path)
        shape = (len(saved["row_lower"]), len(saved["c"]))
        matrix = sp.csr_matrix((saved["data"], saved["indices"], saved["indptr"]), shape=shape)
        vectors = (saved[name] for name in VECTORS)
        return Lp(matrix, *vectors, float(saved["offset"]), bool(saved["maximize"]))

    def to_json(self):
        """The `model` of a JobRequest."""

        def bounds(values):
            return [float(v) if np.isfinite(v) else None for v in values]

        return {
            "maximize": self.maximize,
            "offset": self.offset,
            "objective": self.c.tolist(),
            "matrix": {
                "row_starts": self.A.indptr.tolist(),
                "columns": self.A.indices.tolist(),
                "values": self.A.data.tolist(),
            },
            **{name: bounds(getattr(self, name)) for name in VECTORS[1:]},
        }


def quiet_highs():
    # Imported late: OR-Tools bundles another HiGHS, and one process cannot load both.
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    return highs


def read(path):
    import highspy

    if str(path).endswith(".xz"):
        with tempfile.TemporaryDirectory() as scratch:
            plain = Path(scratch) / Path(path).stem
            plain.write_bytes(lzma.decompress(Path(path).read_bytes()))
            return read(plain)
    highs = quiet_highs()
    highs.setOptionValue("small_matrix_value", 1e-12)
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise ValueError(f"HiGHS cannot read {path}")
    lp = highs.getLp()
    a = lp.a_matrix_
    matrix = sp.csc_matrix((a.value_, a.index_, a.start_), shape=(lp.num_row_, lp.num_col_))
    vectors = (lp.col_cost_, lp.row_lower_, lp.row_upper_, lp.col_lower_, lp.col_upper_)
    maximize = lp.sense_ == highspy.ObjSense.kMaximize
    return Lp(matrix.tocsr(), *(np.array(v, dtype=float) for v in vectors), lp.offset_, maximize)


def to_highs(lp):
    """A HiGHS instance that holds `lp`."""
    import highspy

    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = lp.A.shape
    model.col_cost_, model.offset_ = lp.c, lp.offset
    model.row_lower_, model.row_upper_ = lp.row_lower, lp.row_upper
    model.col_lower_, model.col_upper_ = lp.column_lower, lp.column_upper
    model.sense_ = highspy.ObjSense.kMaximize if lp.maximize else highspy.ObjSense.kMinimize
    columns = lp.A.tocsc()
    model.a_matrix_.start_ = columns.indptr
    model.a_matrix_.index_ = columns.indices
    model.a_matrix_.value_ = columns.data
    highs = quiet_highs()
    highs.passModel(model)
    return highs
