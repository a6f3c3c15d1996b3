"""The `axlebox` command: finds the subcommand and turns errors into exit codes."""

import atexit
import gc
import io
import os
import sys
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

import click

from axlebox import commands
from axlebox.name_clashes import PACKAGES, name_clash
from axlebox.progress_bars import progress_bars
from schemas.errors import AxleboxError
from schemas.version import VERSION


class _Commands(click.Group):
    """Each module of `axlebox.commands` is a subcommand, imported only when it is needed."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = getattr(import_module(f"{commands.__name__}.{cmd_name}"), cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with progress_bars():
                return super().invoke(ctx)
        except AxleboxError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(error.exit_code)
        except BrokenPipeError:
            raise  # click ends quietly when a reader such as `head` has had enough
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            click.echo(f"Error: {place}{error.strerror or error}", err=True)
            ctx.exit(AxleboxError.exit_code)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="axlebox", message="%(prog)s %(version)s")
def cli() -> None:
    """Reliability indicators for rail freight cars, from fault records to a DuckDB warehouse.

    Try `axlebox demo` first. For your own fleet: `axlebox init`, put files in its inbox,
    then `axlebox run`.

    Exit codes: 0 done, 1 refused or failed with nothing published, 2 wrong usage or settings.
    """


def main() -> None:
    """The console entry point."""
    # Our products of vectors are small, and threads make them ten times dearer on a busy machine.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A run makes millions of objects and few cycles, so the default collects far too often.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # the last collection would only delay the exit
    for stream in (sys.stdout, sys.stderr):
        # A pipe gets UTF-8 whatever the locale, or Cyrillic names would stop the output.
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        cli(prog_name="axlebox")
    except Exception as error:
        if os.environ.get("AXLEBOX_DEBUG"):
            raise
        if clash := name_clash(*PACKAGES):
            sys.exit(f"Error: {clash}")
        sys.exit(
            f"Error: a fault in axlebox itself ({type(error).__name__}: {error}). "
            "Set AXLEBOX_DEBUG=1 to see where, and please report it."
        )
