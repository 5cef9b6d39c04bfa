from pathlib import Path

from setuptools import find_packages, setup

# The least of passagemath that the package runs on.
PARTS = ["flint", "singular", "modules", "symbolics", "repl", "pari", "ntl", "maxima"]

setup(
    name="sage_redct",
    version="0.1.0",
    description="Sums, series and integrals of special functions in SageMath, by reduction-based creative telescoping",
    long_description=Path(__file__).with_name("README.rst").read_text(encoding="utf-8"),
    long_description_content_type="text/x-rst",
    license="GPL-2.0-or-later",
    license_files=["LICENSE"],
    packages=find_packages(include=["sage_redct", "sage_redct.*"]),
    python_requires=">=3.10",
    # Sage is left out, and so is the NumPy that it brings, or pip would put a second one into a user's own.
    install_requires=["python-flint>=0.9,<0.10"],
    extras_require={
        "passagemath": ["passagemath-standard>=10.8,<10.9"],
        "passagemath-parts": [f"passagemath-{part}>=10.8,<10.9" for part in PARTS],
        "test": ["pytest>=7", "pytest-xdist>=3", "mpmath>=1.2", "nbclient>=0.7", "nbformat>=5", "pexpect>=4"],
        # Each release of the first two finds something new.
        "lint": ["ruff==0.17.8", "mypy==2.5.0", "import-linter>=2.6"],
        "doc": ["sphinx>=7"],
    },
    classifiers=[
        "Intended Audience :: Science/Research",
        "Programming Language :: Python :: 3",
        "Topic :: Scientific/Engineering :: Mathematics",
    ],
)
