namespace SparkMl.Excel;

/// <summary>Reads Excel workbooks. With this package, <c>Frame.Read</c> does so too.</summary>
public static class ExcelFrames
{
    private static readonly ExcelFormat Format = new();

    extension(Frame)
    {
        /// <summary>Reads one sheet of a workbook. Its titles, header and types are found as in CSV.</summary>
        /// <param name="path">An .xlsx, .xlsm or .xls file, or a folder or a glob of them.</param>
        /// <param name="options">The <see cref="ReadOptions.Sheet" />, and whatever overrules the guesses.</param>
        /// <param name="job">The threads, warnings and cancellation.</param>
        /// <exception cref="FileNotFoundException">Nothing is at <paramref name="path" />.</exception>
        /// <exception cref="BadDataException">There is no such sheet, or the content cannot be read.</exception>
        public static Frame ReadExcel(string path, ReadOptions? options = null, Job? job = null) => Format.Read(path, options, job);

        /// <summary>Reads one sheet of the workbook in the rest of a stream. The frame does not need the stream afterwards.</summary>
        /// <param name="stream">It need not seek, and stays open.</param>
        /// <param name="options">The <see cref="ReadOptions.Sheet" />, and whatever overrules the guesses.</param>
        /// <param name="job">The threads, warnings and cancellation.</param>
        /// <exception cref="BadDataException">There is no such sheet, or the content cannot be read.</exception>
        public static Frame ReadExcel(Stream stream, ReadOptions? options = null, Job? job = null) => Format.Read(stream, options, job);
    }
}
