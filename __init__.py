"""Linelift turns lines into solids. Programs use `linelift.core`; Blender calls the two functions here."""


def register() -> None:
    from . import addon

    addon.register()


def unregister() -> None:
    from . import addon

    addon.unregister()
