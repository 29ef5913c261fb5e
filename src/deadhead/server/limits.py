"""What a server takes on, and how it refuses more."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    upload_bytes: int = 50_000_000  # of one request: half a million loads as CSV
    waiting: int = 32  # jobs that have no worker yet, each with its upload in memory
    plan_seconds: float = 600.0
    # A job that was told to stop may still have to compile, and to finish its first plan.
    stopping_seconds: float = 120.0
    kept_seconds: float = 12 * 3600.0  # a dispatcher's shift
    kept_jobs: int = 1000
    kept_bytes: int = 500_000_000


class Refusal(Exception):
    """An answer other than success: its HTTP status, and the message for `{"error": ...}`."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(status, message)
        self.status, self.message = status, message
