namespace SparkMl.Spark.Tests.Expressions;

/// <summary>The grammar of random expressions. It knows Spark's types, and nothing of our parser.</summary>
/// <remarks>
/// A line is a type and a form. The types are Number, Long, Int (small, since Spark's has 32 bits), String, Boolean, Date and Timestamp.
/// U is a number that may be a few ulps off, and is never an operand. <c>{N}</c> is an operand, <c>{n}</c> one that reads a column, and
/// <c>{a;b}</c> a choice. Where the manual says that Spark differs, what it is asked instead follows <c>=></c>.
/// </remarks>
internal static class ExpressionForms
{
    // Fractions have a D or an exponent, since Spark would take them for decimals.
    public const string Leaves = """
        N {x;y;X;`y`;x;y}
        N {0D;2D;-1.5D;.5d;1e3;2.5E-1;1e300;CAST('inf' AS DOUBLE);CAST(NULL AS DOUBLE)}
        L {j;k;j;k}
        L {0L;3L;-1L;10l;4000000000;9223372036854775807;-9223372036854775808}
        I {i;i}
        I {0;1;2;-1;-3;7}
        S {s;u;s;u;w}
        S {'';' ';'a';"b";'-';'it\'s';'\u00e9';'\t';r'\d';'2'}
        B {p;q;p;q}
        B {true;FALSE}
        D {d;c;d;c}
        D {DATE '2024-02-29';date'1969-12-31'}
        T {t;z;t;z}
        T {TIMESTAMP '2021-03-14 02:30:00';timestamp'1969-12-31 23:59:59.5'}
        """;

    // Java 17 writes a few doubles with needless digits, so only short ones become text. It also finds empty matches
    // within a pair of surrogates, so such patterns get only ASCII. No pattern is a lone year, since Spark fails on one in the millions.
    public const string Operations = """
        N {N} {+;-;*;/;%} {N}
        N {N} {+;-;*;/;%} {L}
        N {I} {+;-;*;/;%} {N}
        N {s} {+;-;*;/;%} {N}
        N {L} {+;-;*;/;%} {s}
        N {s} {+;*} {s}
        N {L} / {L}
        N {N} - {N} * {N} % {N} + {N}
        N {N} / {N} / {N} - {N} - -{N}
        N {N} + NULL
        N {-;+}{N}
        N -{s}
        N {abs;negative;positive;sign;signum;sqrt;degrees;radians;round;bround}({N})
        N {abs;sign;sqrt;round}({s})
        N {sign;sqrt}({L})
        N {mod;pmod;try_divide;try_mod;least;greatest;coalesce;nvl;ifnull;nullif}({N}, {N})
        N {pmod;least;greatest;coalesce;nullif}({N}, {L})
        N {least;greatest;coalesce}({N}, NULL, {I}, {N})
        N {round;bround}({N}, {1;2;3;-1;-2;10;17;-20})
        N round({x;y}, 2)
        N bround({x;y}, 2)
        N nanvl({N}, {N}) => coalesce({0}, {1})
        N {pi;e}() * {N}
        N if({B}, {N}, {L})
        N CASE WHEN {B} THEN {N} WHEN {B} THEN {I} {;ELSE 1D} END
        N CASE {I} WHEN {I} THEN {N} WHEN {N} THEN {N} ELSE {N} END
        N {CAST;try_cast}({S} AS DOUBLE)
        N CAST({L} AS DOUBLE)
        N CAST({B} AS DOUBLE)
        N CAST({T} AS DOUBLE)
        N CAST({N} AS {FLOAT;real}) * 1D
        N {S}::double
        U {cbrt;exp;expm1;ln;log;log10;log2;log1p;sin;cos;tan;asin;acos;atan;sinh;cosh;tanh}({N})
        U {exp;log;log1p}({L})
        U {log;sin}({s})
        U {pow;power;hypot;atan2;log}({N}, {N})
        U pow({N}, {I})
        L {L} {+;-;*;%;DIV} {L}
        L {L} {+;-;*;%;div} {I}
        L {L} - {L} * {L} DIV {I} % {L}
        L {-;+}{L}
        L {abs;negative;floor;ceil;round;bround}({L})
        L {floor;ceil;ceiling}({N})
        L {floor;ceil}({s}) => {0}(if(isnan({1}), NULL, {1}))
        L {round;bround}({L}, {-1;-2;-18;-19;-25;2})
        L {mod;pmod;try_mod;least;greatest;coalesce;nullif}({L}, {L})
        L {N} DIV {N} => CAST(nanvl({0} / {1}, NULL) AS BIGINT)
        L nullif({L}, {N})
        L if({B}, {L}, NULL)
        L {CAST;try_cast}({N} AS BIGINT)
        L {CAST;try_cast}({S} AS LONG)
        L {CAST;try_cast}({T} AS BIGINT)
        L CAST({N} AS {INT;SMALLINT;TINYINT}) + 0L
        L CAST({L} AS {INTEGER;SHORT;BYTE}) + 0L
        L CAST({S} AS {INT;SMALLINT;TINYINT}) + 0L
        L CAST({T} AS {INT;SMALLINT}) + 0L
        L try_cast({N} AS {INT;TINYINT}) + 0L
        L try_cast({L} AS {INT;SMALLINT}) + 0L
        L try_cast({S} AS INT) + 0L
        L {year;unix_date}({D}) + 0L
        L {datediff;date_diff}({D}, {D}) + 0L
        L datediff({T}, {s}) + 0L
        L unix_timestamp({T})
        L unix_timestamp({D})
        L unix_timestamp({S})
        L unix_timestamp(w, {'yyyy-MM-dd';'dd.MM.yyyy HH:mm'})
        I {I} {+;-;%} {I}
        I {abs;negative}({I})
        I CAST({B} AS INT)
        I {length;char_length}({S})
        I length({L})
        I instr({S}, {S})
        I {quarter;month;day;dayofmonth;dayofweek;weekday;dayofyear;weekofyear}({D})
        I {month;dayofweek;hour;minute;second}({T})
        I {month;hour;second}({s})
        I hour({D})
        S {lower;lcase;upper;ucase;trim;ltrim;rtrim}({S})
        S upper({B})
        S {S} || {S}
        S concat({S}, {L}, {B}, {D}, {T})
        S concat({x;y}, {S})
        S concat_ws({S}, {S}, NULL, {S}, {I})
        S {substring;substr;left;right}({S}, {I})
        S {substring;left;right}({S}, {L})
        S {substring;left;right}({S}, {N})
        S substring({S}, {I}, {I})
        S substring({S}, {L}, {L})
        S substring({D}, {s}, 4)
        S {lpad;rpad}({S}, {i;0;3;12})
        S {lpad;rpad}({S}, {i;-1;5;12}, {S})
        S replace({S}, {S})
        S replace({S}, {S}, {S})
        S split_part({S}, {S}, {I}) => split_part({0}, {1}, nullif({2}, 0))
        S split_part({S}, {'-';' ';'a';'.'}, {1;2;-1;5})
        S substring_index({S}, {S}, {I})
        S substring_index({S}, {'-';'aa';' '}, {1;2;-1;-2})
        S regexp_extract({S}, {r'(\d+)';'([a-z]+)';'^(.)';'(.)$';r'(\W)';'([^a-z])';'(x)?';r'(\S+)\s';'(a|aa)';'(?<n>.)(.)'})
        S regexp_extract({S}, r'(\d+)-(\d+)', {0;1;2})
        S regexp_replace({S}, {r'\s+';'[^0-9]';'.';r'\W';r'\bs';'^';'(?i)A';'\ud83d\ude00+';r'[\D]';r'[^\W]';'$'}, {'_';'';'<$0>'})
        S regexp_replace(w, {'0*';''}, '_')
        S regexp_replace({S}, r'(\w)(\w)', r'$2\$$1')
        S {least;greatest;coalesce;nullif}({S}, {S})
        S coalesce({S}, {L})
        S coalesce({D}, {S}, {T})
        S if({B}, {x;y}, {S})
        S CASE {S} WHEN {S} THEN {S} ELSE {I} END
        S CAST({x;y} AS STRING)
        S CAST(round({N} % 1000, 3) AS STRING) => CAST(round(nanvl({0} % 1000, NULL), 3) AS STRING)
        S CAST({L} AS STRING)
        S CAST({B} AS STRING)
        S CAST({D} AS STRING)
        S CAST({T} AS STRING)
        S date_format({T}, {'yyyy-MM-dd HH:mm:ss.SSS';'d MMM yy';'MMMM, H:m:s';'ss.SSSSSS';"dd'th of' M"})
        S date_format({D}, {'yyyyMMdd';'HH'})
        S date_format({s}, 'dd.MM.yyyy HH')
        B {N} {=;==;!=;<>;<;<=;>;>=;<=>} {N}
        B {L} {=;!=;<;>=;<=>} {L}
        B {S} {=;!=;<;<=;>;<=>} {S}
        B {B} {=;<;>=;<=>;AND;OR} {B}
        B {D} {=;<;<=>} {D}
        B {T} {=;>;<=>} {T}
        B {L} {=;<} {N}
        B {s} {=;<;<=>} {N} => if(isnan({0}), NULL, {0}) {1} {2}
        B {L} {=;<} {s}
        B {D} {=;<} {s}
        B {s} {=;<} {T}
        B {D} {=;<} {T}
        B {B} {=;!=} {s}
        B {B} {=;!=;<=>} {I}
        B {N} = {B}
        B {N} {=;<=>} NULL
        B {NOT;!} {B}
        B {B} OR {B} AND NOT {B}
        B NOT {L} + {L} > {N} AND {L} IS NOT NULL
        B {N} IS {;NOT} NULL
        B {S} IS {;NOT} NULL
        B {B} IS {TRUE;FALSE;NOT TRUE;NOT FALSE}
        B {L} IS {;NOT} DISTINCT FROM {L}
        B {isnull;isnotnull}({D})
        B isnan({N}) => isnull({0})
        B {N} {;NOT} BETWEEN {N} AND {N}
        B {L} BETWEEN {s} AND {N}
        B {D} BETWEEN '1970-01-01' AND {T}
        B {N} {;NOT} IN ({N}, 1, 2.5D)
        B {L} {;NOT} IN (1, {L}, NULL)
        B {S} IN ({S}, 'a', 12)
        B {D} IN ({D}, '2024-02-29')
        B {D} IN ({D}, {T})
        B {B} IN (true, {B})
        B {S} {LIKE;NOT LIKE;ILIKE} {'a%';'%A%';'_';'__%';'%\_%';'%-__-%';'';'%';'%s%e'}
        B {S} ILIKE {'%\u03c3';'i%';'stra\u00dfe'}
        B {L} LIKE '%1%'
        B {S} {RLIKE;REGEXP;NOT RLIKE} {r'^\d+$';'^.$';'a|b';r'\s';'[A-Z]';r'^\w*$';r'\.'}
        B regexp_like({S}, {'^[^a]$';'^..$'})
        B {contains;startswith;endswith}({S}, {S})
        B {least;greatest;coalesce;nullif}({B}, {B})
        B {CAST;try_cast}({S} AS BOOLEAN)
        B CAST({N} AS BOOLEAN)
        B CAST({L} AS BOOLEAN)
        D {D} {+;-} {I}
        D {I} + {D}
        D {date_add;dateadd;date_sub;add_months}({D}, {I})
        D {date_add;add_months}({T}, {I})
        D {date_sub;add_months}({s}, {I})
        D add_months({D}, {N} % 50) => add_months({0}, nanvl({1} % 50, NULL))
        D last_day({D})
        D last_day({s})
        D trunc({D}, {'year';'YYYY';'yy';'quarter';'month';'MM';'mon';'week'})
        D trunc({T}, 'month')
        D make_date({2024;1900;-5;12000} + {I}, {I}, {I})
        D make_date(2023 + {I}, 2, {28;29;30})
        D {CAST;try_cast}({S} AS DATE)
        D CAST({T} AS DATE)
        D to_date({S})
        D to_date({T})
        D to_date(w, {'yyyy-MM-dd';'dd.MM.yyyy';'d.M.yy';'yyyyMMdd';'d MMM yyyy';'MMMM d, yyyy';'yyyy-M-d';'MM/dd/yyyy';'yyyy/MM/dd'})
        D to_date({L}, 'yyyyMMdd')
        D to_date({D}, 'dd.MM.yyyy')
        D {least;greatest;coalesce;nullif}({D}, {D})
        T {CAST;try_cast}({S} AS TIMESTAMP)
        T CAST(w AS {TIMESTAMP;timestamp_ltz})
        T CAST({D} AS TIMESTAMP)
        T CAST({L} % 90000000000 AS TIMESTAMP)
        T CAST({N} % 90000000000 AS TIMESTAMP)
        T timestamp_seconds({L} % 90000000000)
        T timestamp_seconds({N} % 90000000000)
        T to_timestamp({S})
        T {to_timestamp;try_to_timestamp}(w, {'yyyy-MM-dd HH:mm:ss';'dd.MM.yyyy HH:mm';'yyyy-MM-dd HH:mm:ss.SSS';"yyyy-MM-dd'T'H:m:s"})
        T date_trunc({'year';'quarter';'month';'week';'day';'DD';'hour';'minute';'second'}, {T})
        T date_trunc('month', {D})
        T date_trunc('hour', {s})
        T {least;greatest;coalesce}({T}, {D})
        T if({B}, {T}, {T})
        """;
}
