% The words that the lexicon does not have, guessed from their script and their inflection. Part of
% japanese.dcg.
%
% Written Japanese marks its words well. A noun is a run of kanji, katakana or Latin letters. A verb
% or an adjective is a kanji with its ending in hiragana. Only words that are all hiragana have no
% such outline, so they get the lowest weights, and are read where nothing else fits.
%
% In the patterns, ぁ-ゖ is hiragana, and \p{Ps} and \p{Pe} are brackets. Each pattern says what stands
% around its word. That keeps a run whole, and keeps the patterns off words that a tagger has cut.

% An entry gives a whole morpheme, as JUMAN's tag 未定義語 does for a word that is not defined, or it
% gives a noun with the shape by which it was found.

guess(M, Form) --> 未定義語(M, Form) | 特殊(M, Form).

% 1. Nouns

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
pattern("[\\w--ぁ-ゖー][\\w・.%％--ぁ-ゖ]+", Word,
        [preceded_by("^|[ぁ-ゖ\\W]"),
         followed_by("\\p{Han}?[ぁ-ゖ--はがをにへとでのもやかだなさしす]|や[っらりるろめ]|も[うらっ]|す[いぐごべで]|と[てれっ]|[なか]い")]) :=
    名詞(run(alone), Word).

% Some particles begin with a kanji.
pattern("[\\w--ぁ-ゖー][\\w・--ぁ-ゖ]*", Word,
        [preceded_by("^|[ぁ-ゖ\\W]"), followed_by("及び|並びに|又は|若しく|出来|下さ|過ぎ")]) :=
    名詞(run(noun), Word).

guess(m(noun(Sort), Word, Word), Form) -->
    名詞(run(Form), Word),
    { \+ is_listed(Word), once(sort_by_shape(Word, Sort)), once(run_weight(Word, Weight)) }
    @ Weight.

% The later part of a compound may be any noun.
next_noun(m(noun(Sort), Word, Word), Form) -->
    名詞(run(Form), Word), { \+ phrase(接尾辞, [Word]), once(sort_by_shape(Word, Sort)) }.
next_noun(m(noun(deverbal), Word, Word), Form) --> 名詞(stem, Word), { Form = noun | Form = last } @ 0.5.
next_noun(m(noun(unknown), Word, Word), Form)  --> 名詞(kana, Word), { Form = noun | Form = last }.

sort_by_shape(Word, Sort) :- shape(Sort, Shape), re_match(Shape, Word).
sort_by_shape(_, unknown).

shape(time,   "[\\d一二三四五六七八九十何数](年|月|日|時|分|秒|週|世紀)[間目半頃前後]?$|^[毎今昨翌].$|(曜日?|時代|年代|以[前後降来])$").
shape(number, "^[約\\d一二三四五六七八九十百千何数][\\d,.十百千万億]*\\D?$").
shape(person, ".[人者家員師士民]$").
shape(place,  ".[国県市町村区州駅港店屋館園場所室地島山川]$").

% 今日学校 is two words, and not one.
run_weight(Word, 0.01) :-
    sub_atom(Word, 0, 2, Rest, First), Rest >= 2,
    ( nouns(time, Words) ; nouns(number, Words) ; adverbs(Words) ), memberchk(First, Words).
run_weight(Word, 0.01) :- re_match("^今[何\\d]", Word).
run_weight(_, 0.3).

% A noun that is made of a verb's stem: 動き, 手続き, 締め切り.
pattern("[\\w・--ぁ-ゖ]*\\p{Han}[かがまわらたなばこ]?[いきぎしちびみりえけげせてべめれ]", Word,
        [preceded_by("^|[ぁ-ゖ\\W]"), followed_by("$|[^ぁ-ゖ]|[はがをにへとでのもやかだなましすさじ]")]) :=
    名詞(stem, Word) @ Weight :-
    \+ phrase(( 名詞 | 形容詞 | 副詞 ), [Word]), \+ atom_concat(_, 及び, Word),
    ( re_match("..し$", Word) -> Weight = 0.01 ; Weight = 1 ).         % more often a noun with する

guess(m(noun(deverbal), Word, Word), Form) --> 名詞(stem, Word), { Form = noun | Form = last } @ 0.1.

% An adjectival noun with an ending of its own: 明らか, 穏やか, 新た.
pattern("\\p{Han}(やか|らか|[かたら])", Word, followed_by("[なにださ]|で[あすしは、]"))
    := 未定義語(m(noun(quality), Word, Word), noun) @ 0.03 :- \+ is_listed(Word).

% Some compounds are joined by ん or っ: 赤ん坊, 引っ越す.
pattern("\\p{Han}[んっ]", Word, followed_by("\\p{Han}")) := 未定義語(m(prefix, Word, Word), prefix) @ 0.1.

% Signs are nouns where they are quoted, and pictures where they are all that a line has.
pattern("[\\W--、。\\s\\p{Ps}\\p{Pe}]+", Word, [preceded_by("\\p{Ps}"), followed_by("\\p{Pe}")])
    := 未定義語(m(noun(unknown), Word, Word), noun) @ 0.001.
pattern("\\p{So}[^\\w]*", Word, [preceded_by("^"), followed_by("$")])
    := 未定義語(m(noun(unknown), Word, Word), last) @ 0.01.

% 2. Verbs and adjectives with a kanji
%
% Such a word is one or two kanji, the kana that belong to its stem, and an ending: 動|か|し.

pattern("\\p{Han}{1,2}[ぁ-ゖ]{1,5}|\\p{Han}?[得似経煮居射]", Word, followed_by("$|[^ゃゅょ]")) :=
    未定義語(m(Class, Word, Lemma), Form) @ Weight :-
    kanji_word(Word, Class, Lemma, Form, Weight), \+ is_listed(Word), \+ is_listed(Lemma).

kanji_word(Word, Class, Lemma, Form, Weight) :-
    re_replace("\\p{Han}+"/a, "", Word, Kana), atom_concat(Kanji, Kana, Word),
    atom_concat(Inner, Ending, Kana), okurigana(Inner, Kanji, Kinds, Usual),
    inflection(Kinds, Ending, Dictionary, Class, Form),
    once(stem_weight(Kanji, Inner, Ending, Dictionary, Likely)), Likely > 0,
    atomic_list_concat([Kanji, Inner, Dictionary], Lemma), Weight is Usual * Likely.

% okurigana(Kana, Kanji, Kinds, Weight): the kana in a stem, and how words with them inflect. A kind
% is `vowel`, `adjective`, or the last kana of a consonant verb.

okurigana('', _,     [う, く, ぐ, す, つ, ぶ, む, る, adjective], 1).
okurigana('', Kanji, [vowel], 1) :- re_match("[得似経煮居射]$", Kanji).
okurigana(い, Kanji, [vowel], 1) :- memberchk(Kanji, [用, 率, 強, 老, 報, 悔]).
okurigana(Kana, _, Kinds, Weight) :- stem_kana(Kana, Kinds, Weight).

stem_kana(え, [vowel], 1).      stem_kana(け, [vowel], 1).      stem_kana(げ, [vowel], 1).
stem_kana(せ, [vowel], 1).      stem_kana(て, [vowel], 1).      stem_kana(ね, [vowel], 1).
stem_kana(べ, [vowel], 1).      stem_kana(め, [vowel], 1).      stem_kana(れ, [vowel], 1).
stem_kana(ぜ, [vowel], 1).      stem_kana(じ, [vowel], 1).      stem_kana(ず, [る], 0.5).
stem_kana(き, [vowel], 0.5).    stem_kana(ぎ, [vowel], 0.5).    stem_kana(ち, [vowel], 0.5).
stem_kana(び, [vowel], 0.5).    stem_kana(み, [vowel], 0.5).    stem_kana(り, [vowel], 0.5).
stem_kana(わせ, [vowel], 0.3).  stem_kana(らせ, [vowel], 0.3).  stem_kana(かけ, [vowel], 0.5).
stem_kana(つけ, [vowel], 0.5).  stem_kana(づけ, [vowel], 1).    stem_kana(らえ, [vowel], 0.5).
stem_kana(さえ, [vowel], 0.1).  stem_kana(まえ, [vowel], 0.5).  stem_kana(かめ, [vowel], 0.5).
stem_kana(しめ, [vowel], 0.3).  stem_kana(たえ, [vowel], 0.5).  stem_kana(かれ, [vowel], 0.1).

stem_kana(か, [う, す, ぶ, る, adjective], 0.5).    stem_kana(が, [す, る], 0.3).
stem_kana(ま, [う, す, る], 0.5).                   stem_kana(わ, [う, す, る], 0.5).
stem_kana(ら, [う, ぐ, す, む], 0.5).               stem_kana(た, [す, る, adjective], 0.3).
stem_kana(な, [う, す, る, adjective], 0.1).        stem_kana(ば, [す, る], 0.5).
stem_kana(こ, [す, る], 0.5).                       stem_kana(ご, [す], 0.5).
stem_kana(ろ, [す], 0.5).                           stem_kana(ぼ, [す, る], 0.5).
stem_kana(や, [す], 0.1).                           stem_kana(も, [る], 0.1).
stem_kana(さ, [る], 0.1).                           stem_kana(つ, [く], 0.3).
stem_kana(づ, [く], 1).                             stem_kana(つか, [る], 0.5).
stem_kana(し, [む, adjective], 1).                  stem_kana(る, [adjective], 0.3).
stem_kana(まし, [adjective], 0.5).                  stem_kana(らし, [adjective], 0.3).
stem_kana(かし, [adjective], 0.5).                  stem_kana(ろし, [adjective], 0.5).
stem_kana(わし, [adjective], 0.5).                  stem_kana(ずかし, [adjective], 1).
stem_kana(と, [す], 0.005).                         stem_kana(よ, [う], 0.1).
stem_kana(らか, [adjective], 0.5).                  stem_kana(ちよ, [adjective], 0.5).

% inflection(Kinds, Ending, Dictionary, Class, Form): an ending of one of these kinds, and what it
% is in the dictionary.

inflection(Kinds, Ending, る, verb(Frame, Form), Form) :-
    memberchk(vowel, Kinds), cases(unknown, Frame),
    ( Ending = '' -> member(Form, [irrealis, vowel, continuative, euphonic]) ; vowel_ending(Ending, Form) ).
inflection(Kinds, Ending, Last, verb(Frame, Form), Form) :-
    consonant_ending(Ending, Last, Form), memberchk(Last, Kinds), cases(unknown, Frame).
inflection(Kinds, Ending, い, adjective(Form), Form) :-
    memberchk(adjective, Kinds), adjective_ending(Ending, Form).

% Two kanji before す are a noun with する, and が is far more often the particle. The endings っ and ん
% do not show the verb's class, so the commonest is taken.

stem_weight(_, _, っ, Dictionary, 0)       :- Dictionary \= る.
stem_weight(_, _, ん, Dictionary, 0)       :- Dictionary \= む.
stem_weight(_, '', が, _, 0.005).
stem_weight(Kanji, _, _, _, 0.2)           :- atom_length(Kanji, 1).
stem_weight(_, '', _, す, 0).
stem_weight(Kanji, Inner, _, Last, 0.002)  :-                            % 本読む is two words
    sub_atom(Kanji, 1, 1, 0, Second), atomic_list_concat([Second, Inner, Last], Verb), is_listed(Verb).
stem_weight(_, _, _, _, 0.02).

% Loanwords inflect too: ググる, エモい.
pattern("[ァ-ヺー]{2,}[ぁ-ゖ]{1,3}", Word, preceded_by("^|[^ァ-ヺー]")) :=
    未定義語(m(Class, Word, Lemma), Form) @ 0.1 :-
    re_replace("[ァ-ヺー]+"/a, "", Word, Ending), atom_concat(Stem, Ending, Word),
    inflection([る, adjective], Ending, Dictionary, Class, Form),
    atom_concat(Stem, Dictionary, Lemma).

% 3. Words in hiragana
%
% One may begin at the start of a phrase. It is the less likely the longer it is, so that particles
% and endings are not swallowed.

pattern("[あ-ゖ--をんっゃゅょ][ぁ-ゖー--を]{1,7}", Word,
        preceded_by("^|[\\Wぁ-ゖ]")) :=
    未定義語(M, Form) @ Weight :-
    \+ begins_as_listed(Word), kana_word(Word, M, Form, Likely),
    atom_length(Word, Length), Weight is Likely * 0.3 ** Length.

kana_word(Word, m(noun(unknown), Word, Word), Form, 0.003) :- member(Form, [noun, last]).
kana_word(Word, m(adverb, Word, Word), adverb, 0.1) :-                  % しっかり, どんどん
    re_match("^.[っん].[りと]$", Word) ; atom_concat(Half, Half, Word).
kana_word(Word, m(Class, Word, Lemma), Form, 0.01) :-
    atom_concat(Stem, Ending, Word), sub_atom(Stem, Before, 1, 0, Last),
    kinds_after(Last, Kinds), inflection(Kinds, Ending, Dictionary, Class, Form),
    ( Before > 0 -> true ; Class = verb(_, _) ), \+ stem_weight(Stem, Stem, Ending, Dictionary, 0),
    atom_concat(Stem, Dictionary, Lemma).

kinds_after(Kana, [vowel])                   :- sub_atom(えけげせてでねべめれきじびり, _, 1, _, Kana), !.
kinds_after(Kana, [う, く, ぐ, す, つ, ぶ, む, る, adjective]) :- \+ sub_atom(っんーい, _, 1, _, Kana).

% Before a kanji, any kana may be an adverb, or the first part of a compound: みじん切り.
pattern("[あ-ゖ--をんっゃゅょ][ぁ-ゖー--を]{1,7}", Word,
        [preceded_by("^|[\\Wぁ-ゖ]"), followed_by("[\\w--ぁ-ゖー]")]) :=
    未定義語(m(Class, Word, Word), Form) @ Weight :-
    \+ begins_as_listed(Word), \+ re_match("[はがもの]$", Word),
    member(Class-Form, [adverb-adverb, prefix-prefix]),
    atom_length(Word, Length), Weight is 0.0003 * 0.3 ** Length.

% ことが and しない are no new words, though ことば is one.
begins_as_listed(Word) :-
    re_match("^[はもの]?(し[てたまなょ]|い[てたまな]|さ[れせ]|き[てたまる]|す[ねよかがけのと])", Word), !.
begins_as_listed(Word) :-
    re_match("^(てい([るたまな]|$)|てお[くりら]|れ[てたる]|であ|とさ|とし[てた]|とも(い|$)|にあ|にお[いけ])", Word), !.
begins_as_listed(Word) :-
    ( Rest = Word ; member(Particle, [は, も, の]), atom_concat(Particle, Rest, Word) ),
    between(2, 8, Length), sub_atom(Rest, 0, Length, _, First), atom_concat(First, After, Rest),
    ( Length > 2 -> true ; re_match("^($|[はがにのでとかもだなまてたれらんよねしこあいべ])", After) ),
    is_listed(First), !.

% A name or a reading may be spelt out in any way at all, if it stands by itself: とうきょうと.
pattern("[ぁ-ゖー]+", Word, [preceded_by("^|[\\W\\dァ-ヺー]"), followed_by("$|[\\W\\dァ-ヺ]")]) :=
    名詞(kana, Word) @ Weight :-
    \+ is_listed(Word),
    ( re_match("([すたてるだねよかなはがのにで]|ない|せん|さい)$|を", Word) -> Weight = 1.0e-9 ; Weight = 0.001 ).

guess(m(noun(unknown), Word, Word), Form) --> 名詞(kana, Word), { Form = noun | Form = last }.

% In speech a particle may open a sentence, and joins it to the one before: で、どうする？
pattern("[がでとなあえま]|とか|って|けど", Word, preceded_by("^|[。！？\\p{Ps}]")) :=
    未定義語(m(conjunction, Word, Word), closed) @ 0.001.

% 4. The last resort
%
% What is left of a run of hiragana may be an ending that the grammar does not have. Only its last
% kana counts, if that could be a particle: 藤原氏|ゆかりの, 思ったんだ|い.

pattern("[ぁ-ゖ][ぁ-ゖー]*", Word, followed_by("$|[^ぁ-ゖー]")) :=
    未定義語(m(particle, Word, Lemma)) @ Weight :-
    \+ is_all_listed(Word), sub_atom(Word, _, 1, 0, Last),
    ( memberchk(Last, [は, が, を, に, へ, と, で, の, も]) -> Lemma = Last ; Lemma = unknown ),
    atom_length(Word, Length), Weight is 1.0e-5 * 0.2 ** min(Length, 12).

% It does not begin inside a word that is listed, as べる does after 食, or that can be guessed.
may_have_any_ending([m(_, Before, _) | _], Ending) :-
    \+ ( between(1, 4, Length), sub_atom(Ending, 0, Length, _, Kana), atom_concat(Before, Kana, Word),
         ( is_listed(Word) ; re_replace("^.*(\\p{Han})"/a, "$1", Word, Last), kanji_word(Last, _, _, _, _) ) ).

:- table is_all_listed/1.

is_all_listed('').
is_all_listed(Text) :-
    once(( between(1, 8, Length), sub_atom(Text, 0, Length, _, Word), is_listed(Word),
           atom_concat(Word, Rest, Text), is_all_listed(Rest) )).

is_listed(Word) :- phrase(any_listed, [Word]), !.

any_listed --> 名詞 | 動詞 | 形容詞 | 副詞 | 接続詞 | 感動詞 | 連体詞 | 接尾辞 | 判定詞 | 助動詞 | 助詞.
