from dataclasses import dataclass
from typing import Any

from vptcheck.certificate import checker
from vptcheck.core import files
from vptcheck.core.result import Result
from vptcheck.core.tables import Table


@dataclass(frozen=True, repr=False)
class CertificateCheck(Result):
    """What `check` returns.

    Attributes:
        valid: whether the certificate proves all that it claims.
        message: what is proved, or the order and the step that fail.
    """

    valid: bool
    message: str

    def to_json(self) -> dict[str, Any]:
        return {"format": 1, "valid": self.valid, "message": self.message}

    def headline(self) -> str:
        return f"{'valid' if self.valid else 'rejected'}: {self.message}"

    def blocks(self) -> list[str | Table]:
        return [self.headline()]


def check(path: files.PathLike) -> CertificateCheck:
    """Check a certificate of `converge` in exact arithmetic, trusting nothing in it.

    Args:
        path: the file.

    >>> import tempfile, vptcheck
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = vptcheck.converge(10, certificate=f"{folder}/proof.json")
    ...     check(f"{folder}/proof.json").message
    'orders 1 to 10 under the rule smallest are proved; the last error is below 1.720e-05'
    """
    certificate = files.read_versioned(path, "certificate", checker.FORMAT)
    try:
        return CertificateCheck(True, checker.check(certificate))
    except checker.Rejected as error:
        return CertificateCheck(False, str(error))
