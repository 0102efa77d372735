"""All that is registered with Blender: properties, operators, panels, menus, the overlay and handlers."""
