"""Measures muscle fatigue from surface EMG, and makes test signals with known answers.

>>> import myobench
>>> samples, truth = myobench.generate(mdf=(140, 80), rate=2000)
>>> results = myobench.analyze(samples, rate=2000)
>>> results.summary["channels"][0]["fatigue"]["slope_hz_per_s"]  # about -2

The numbers are those of the `myobench` command. Myobench is not a medical device.
"""

from ._analyze import analyze
from ._engine import VERSION
from ._generate import Truth, generate
from ._quality import QualityWarning
from ._results import Results
from ._score import Scorecard, score
from ._study import Study, study, study_table

__all__ = [
    "QualityWarning",
    "Results",
    "Scorecard",
    "Study",
    "Truth",
    "analyze",
    "generate",
    "score",
    "study",
    "study_table",
]
__version__ = VERSION

# Help, tracebacks and pickles then name the package, and no private module.
for _name in __all__:
    globals()[_name].__module__ = __name__
