"""Run the import statement that the question gives, and print the figures."""

from _stopwatch import answer, question, timed

if __name__ == "__main__":
    statement = question()["statement"]
    answer(timed(lambda: exec(statement, {})))
