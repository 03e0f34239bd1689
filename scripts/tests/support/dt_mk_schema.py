# SPDX-License-Identifier: GPL-2.0-only
"""dt-mk-schema, for a tree in which two bindings give one property different types.

dt-schema 2025.08 crashes as it warns of that, because it looks for an ID with its last "#".
"""

from dtschema import mk_schema, validator


class Schemas(dict):
    def __missing__(self, key):
        if not key.endswith("#"):
            raise KeyError(key)
        return self[key.removesuffix("#")]


process_schemas = validator.process_schemas
validator.process_schemas = lambda *arguments: Schemas(process_schemas(*arguments))
mk_schema.main()
