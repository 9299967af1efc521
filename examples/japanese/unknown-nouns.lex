% Nouns that the lexicon does not have, guessed from their script. Part of japanese.dcg.
%
% Such a noun is a run of kanji, katakana, Latin letters or digits. In the patterns, ぁ-ゖ is hiragana,
% and \p{Ps} and \p{Pe} are brackets. Each pattern says what stands around its word, which keeps a
% run whole, and keeps the pattern off words that a tagger has cut.

% 1. Runs

% A whole run, with the signs inside it: 東京都, コーヒー, 3,000円, bob@example.com. It may also begin
% after a word such as 今日 or 最近. Before a kana or a mark, it waits for a function word.
pattern("[\\w#@$¥￥--ぁ-ゖー]([^ぁ-ゖ\\s、。，．！？,!?…\\p{Ps}\\p{Pe}]|,\\d)*|https?://[!-~]+", Word,
        [preceded_by("^|[ぁ-ゖ\\W今]|\\w[日週月年朝晩夜回度近然番構分在時]"),
         followed_by("[ぁ-ゖ\\s、。，．！？,!?…\\p{Ps}\\p{Pe}]")]) :=
    名詞(run(noun), Word).

% Where no function word follows, it stands alone.
pattern("[\\w#@$¥￥--ぁ-ゖー]([^ぁ-ゖ\\s、。，．！？,!?…\\p{Ps}\\p{Pe}]|,\\d)*|https?://[!-~]+", Word,
        [preceded_by("^|[ぁ-ゖ\\W今]|\\w[日週月年朝晩夜回度近然番構分在時]"),
         followed_by("$|[\\s\\p{Ps}]")]) :=
    名詞(run(alone), Word).

% So it does before a verb or an adverb: 映画見た, 宿題やった. A single kanji is a stem there.
pattern("[\\w--ぁ-ゖー][\\w\\p{So}・.,%％--ぁ-ゖ]*[\\w\\p{So}%％--ぁ-ゖ]", Word,
        [preceded_by("^|[ぁ-ゖ\\W]"),
         followed_by("\\p{Han}?[ぁ-ゖ--はがをにへとでのもやかだなさしす]|\\p{Han}[かが][れなせっいすしりる]|\c
                      や[っらりるろめ]|も[うらっ]|す[いぐごべでな]|と[てれっ]|[なか]い|か[かけ]")]) :=
    名詞(run(alone), Word).

% But it is a noun before a few words that are no endings: 申し訳ございません, 命あるもの.
pattern("\\p{Han}", Word, [preceded_by("^|[ぁ-ゖ\\W]"), followed_by("ござ|あ[りるっ]|な[いく]|そして")]) :=
    名詞(run(alone), Word) @ 0.1.

% Some particles begin with a kanji.
pattern("[\\w--ぁ-ゖー][\\w・--ぁ-ゖ]*", Word,
        [preceded_by("^|[ぁ-ゖ\\W]"), followed_by("及び|並びに|又は|若しく|出来|下さ|過ぎ")]) :=
    名詞(run(noun), Word).

% Its last letters may tell its sort.
guess(m(noun(Sort), Word, Word), Form) -->
    名詞(run(Form), Word),
    { \+ is_listed(Word), once(sort_by_shape(Word, Sort)), once(run_weight(Word, Weight)) }
    @ Weight.

sort_by_shape(Word, Sort) :- shape(Sort, Shape), re_match(Shape, Word).
sort_by_shape(_, unknown).

shape(time,   "[\\d一二三四五六七八九十何数](年|月|日|時|分|秒|週|世紀)[間目半頃前後]?$|\c
               ^[毎今昨翌].$|(曜日?|時代|年代|以[前後降来])$").
shape(number, "^[約\\d一二三四五六七八九十百千何数][\\d,.十百千万億]*\\D?$").
shape(person, ".[人者家員師士民]$").
shape(place,  ".[国県市町村区州駅港店屋館園場所室地島山川]$").

% 今日学校 is two words, and not one.
run_weight(Word, 0.01) :-
    sub_atom(Word, 0, 2, Rest, First), Rest >= 2,
    ( nouns(time, Words) ; nouns(number, Words) ; adverbs(Words) ), memberchk(First, Words).
run_weight(Word, 0.01) :- re_match("^今[何\\d]", Word).
run_weight(_, 0.3).

% 2. Other shapes

% A noun that is made of a verb's stem: 動き, 手続き, 締め切り.
pattern("[\\w・--ぁ-ゖ]*\\p{Han}[かがまわらたなばこしづつやごろぼ]?[いきぎしちびみりえけげせてべめれ]", Word,
        [preceded_by("^|[ぁ-ゖ\\W]"),
         followed_by("$|[^ぁ-ゖ]|[はがをにへとでのもやかだなましすさじ]|いた|くだ")]) :=
    名詞(stem, Word) @ Weight :-
    \+ phrase(( 名詞 | 形容詞 | 副詞 ), [Word]), \+ atom_concat(_, 及び, Word),
    ( re_match("..し$", Word) -> Weight = 0.01 ; Weight = 1 ).         % more often a noun with する

guess(m(noun(deverbal), Word, Word), Form) --> 名詞(stem, Word), { Form = noun | Form = last } @ 0.1.

% An adjectival noun with an ending of its own: 明らか, 穏やか, 新た.
pattern("\\p{Han}(やか|らか|[かたらん])", Word, followed_by("[なにださ]|で[あすしは、]")) :=
    未定義語(m(noun(quality), Word, Word), noun) @ 0.03 :- \+ is_listed(Word).

% Some compounds are joined by ん or っ: 赤ん坊, 引っ越す.
pattern("\\p{Han}[んっ]", Word, followed_by("\\p{Han}")) := 未定義語(m(prefix, Word, Word), prefix) @ 0.1.

% Signs are nouns where they are quoted, or where they are all that a line has.
pattern("[\\W--、。\\s\\p{Ps}\\p{Pe}]+", Word, [preceded_by("\\p{Ps}"), followed_by("\\p{Pe}")]) :=
    未定義語(m(noun(unknown), Word, Word), noun) @ 0.001.
pattern("\\W+", Word, [preceded_by("^"), followed_by("$")]) :=
    未定義語(m(noun(unknown), Word, Word), last) @ 0.01.

% 3. The later part of a compound may be any noun, even one that is listed.

next_noun(m(noun(Sort), Word, Word), Form) -->
    名詞(run(Form), Word), { \+ phrase(接尾辞, [Word]), once(sort_by_shape(Word, Sort)) } @ 0.3.
next_noun(m(noun(deverbal), Word, Word), Form) --> 名詞(stem, Word), { Form = noun | Form = last } @ 0.15.
next_noun(m(noun(unknown), Word, Word), Form)  --> 名詞(kana, Word), { Form = noun | Form = last }.
