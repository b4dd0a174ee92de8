"""The reader of FlatZinc, the language to which MiniZinc compiles its models."""
