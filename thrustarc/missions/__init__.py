"""Published missions and benchmarks, written with the public interface alone."""
