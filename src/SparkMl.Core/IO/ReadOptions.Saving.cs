using SparkMl.IO;
using SparkMl.Persistence;

namespace SparkMl;

public sealed partial record ReadOptions
{
    internal static ReadOptions Load(StateReader state)
    {
        bool? Flag(string name) => state.Has(name) ? state.GetBoolean(name) : null;
        int? Number(string name) => state.Has(name) ? state.GetInt32(name) : null;
        return new ReadOptions
        {
            Header = Flag("header"),
            DecimalComma = Flag("decimalComma"),
            ZeroBased = Flag("zeroBased"),
            Separator = (char?)Number("separator"),
            SkipLines = Number("skipLines"),
            SkipFooter = Number("skipFooter"),
            DateFormat = state.Has("dateFormat") ? state.GetText("dateFormat") : null,
            Sheet = state.Has("sheet") ? state.GetText("sheet") : null,
            Missing = state.Has("missing") ? state.GetTexts("missing") : null,
            TextColumns = state.Has("textColumns") ? state.GetTexts("textColumns") : null,
            Encoding = Number("encoding") is { } page ? TextFile.EncodingOf(page) : null,
            Expected = state.Has("expected") ? WholeSchema.Load(state.GetGroup("expected")).Schema : null,
            KeepInMemory = state.GetBoolean("keep"),
            ChunkBytes = Number("chunkBytes"),
            ChunkRows = Number("chunkRows"),
        };
    }

    internal void Save(StateWriter state)
    {
        state.Add("keep", KeepInMemory);
        AddFlag(state, "header", Header);
        AddFlag(state, "decimalComma", DecimalComma);
        AddFlag(state, "zeroBased", ZeroBased);
        AddNumber(state, "separator", Separator);
        AddNumber(state, "skipLines", SkipLines);
        AddNumber(state, "skipFooter", SkipFooter);
        AddNumber(state, "encoding", Encoding?.CodePage);
        AddNumber(state, "chunkBytes", ChunkBytes);
        AddNumber(state, "chunkRows", ChunkRows);
        if (DateFormat is not null)
        {
            state.Add("dateFormat", DateFormat);
        }

        if (Sheet is not null)
        {
            state.Add("sheet", Sheet);
        }

        if (Missing is not null)
        {
            state.Add("missing", Missing);
        }

        if (TextColumns is not null)
        {
            state.Add("textColumns", TextColumns);
        }

        if (Expected is not null)
        {
            state.AddGroup("expected", new WholeSchema(Expected).Save);
        }
    }

    private static void AddFlag(StateWriter state, string name, bool? flag)
    {
        if (flag is { } given)
        {
            state.Add(name, given);
        }
    }

    private static void AddNumber(StateWriter state, string name, int? number)
    {
        if (number is { } given)
        {
            state.Add(name, given);
        }
    }
}
