global using Survey = SparkMl.ExampleSummary;
