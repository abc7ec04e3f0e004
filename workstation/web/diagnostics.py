"""The numbered failures, called diagnostics, that SRU defines."""

from enum import IntEnum


class Diagnostic(IntEnum):
    """A diagnostic's number in the standard, with its message."""

    message: str

    def __new__(cls, number: int, message: str) -> "Diagnostic":
        diagnostic = int.__new__(cls, number)
        diagnostic._value_ = number
        diagnostic.message = message
        return diagnostic

    SYSTEM_ERROR = 1, "General system error"
    UNSUPPORTED_OPERATION = 4, "Unsupported operation"
    UNSUPPORTED_VERSION = 5, "Unsupported version"
    UNSUPPORTED_VALUE = 6, "Unsupported parameter value"
    MISSING_PARAMETER = 7, "Mandatory parameter not supplied"
    SYNTAX_ERROR = 10, "Query syntax error"
    QUERY_TOO_LONG = 12, "Too many characters in query"
    UNSUPPORTED_INDEX = 16, "Unsupported index"
    UNSUPPORTED_RELATION = 19, "Unsupported relation"
    UNSUPPORTED_RELATION_MODIFIER = 20, "Unsupported relation modifier"
    EMPTY_TERM = 27, "Empty term unsupported"
    UNSUPPORTED_MASK = 28, "Masking character not supported"
    TOO_MANY_OPERATORS = 38, "Too many boolean operators in query"
    UNSUPPORTED_PROXIMITY = 39, "Proximity not supported"
    UNSUPPORTED_BOOLEAN_MODIFIER = 46, "Unsupported boolean modifier"
    CANNOT_PROCESS = 47, "Cannot process query; reason unknown"
    MISPLACED_MASK = 49, "Masking character in unsupported position"
    START_OUT_OF_RANGE = 61, "First record position out of range"
    UNKNOWN_SCHEMA = 66, "Unknown schema for retrieval"
    UNSUPPORTED_PACKING = 71, "Unsupported record packing"
    UNSUPPORTED_SORT = 80, "Sort not supported"


class SruError(Exception):
    """A request that is answered with a diagnostic."""

    def __init__(self, diagnostic: Diagnostic, details: str = "") -> None:
        super().__init__(diagnostic, details)
        self.diagnostic = diagnostic
        self.details = details[:200]
