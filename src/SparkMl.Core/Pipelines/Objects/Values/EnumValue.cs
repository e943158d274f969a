using System.Numerics;

namespace SparkMl;

/// <summary>An enum, by its names in text and by its numbers elsewhere. Names match loosely, as members' do.</summary>
internal sealed class EnumValue<T> : StructValue<T>
    where T : struct, IBinaryInteger<T>
{
    private readonly Type _type;
    private readonly IntegerValue<T> _numbers;
    private readonly T[] _values;
    private readonly LooseNames _names;
    private readonly bool _isFlags;
    private readonly Dictionary<T, string> _words = [];
    private readonly Dictionary<string, T> _byWord = [];

    public EnumValue(Type type, Field column, IntegerValue<T> numbers)
    {
        _type = type;
        _numbers = numbers;
        _values = (T[])Enum.GetValuesAsUnderlyingType(type);
        _names = new LooseNames(Enum.GetNames(type));
        _isFlags = type.IsDefined(typeof(FlagsAttribute), inherit: false);
        Vocabulary? categories = Vocabulary.Of(column);
        foreach (string word in categories ?? column.Classes?.Names ?? [])
        {
            if (_names.IndexOf(word) is >= 0 and int index)
            {
                _byWord[word] = _values[index];
                _words.TryAdd(_values[index], word);
            }
        }

        foreach (T value in _values)
        {
            string name = Spell(value);
            if (!_words.ContainsKey(value) || categories?.IndexOf(name) >= 0)
            {
                _words[value] = name;
            }
        }
    }

    public override bool Reads(Field column) => column.Type is TextType || (column.Type is not BooleanType && _numbers.Reads(column));

    public override void Write(RowValues row, in Cell input, T value) =>
        row.Scalar(input).Set(_words.TryGetValue(value, out string? word) ? word : Spell(value));

    public override bool TryRead(RowValues row, ValueSource source, out T value)
    {
        value = default;
        if (source.Field.Type is not TextType)
        {
            return _numbers.TryRead(row, source, out value) && (IsKnown(value) ? true : throw source.Unfit(Spell(value), _type));
        }

        return source.GetText(row) is { } text && (TryParse(text, out value) ? true : throw source.Unfit(text, _type));
    }

    private bool IsKnown(T value) => _isFlags || _words.ContainsKey(value);

    private string Spell(T value) => Enum.ToObject(_type, value).ToString()!;

    private bool TryParse(string text, out T value)
    {
        if (_byWord.TryGetValue(text, out value))
        {
            return true;
        }

        if (_names.IndexOf(text) is >= 0 and int index)
        {
            value = _values[index];
            return true;
        }

        // A number, or several flags.
        if (!Enum.TryParse(_type, text, ignoreCase: true, out object? parsed) || (!_isFlags && text.Contains(',')))
        {
            return false;
        }

        value = (T)parsed;
        return IsKnown(value);
    }
}
