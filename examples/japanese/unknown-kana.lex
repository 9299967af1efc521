% Words and endings in hiragana that the lexicon does not have. Part of japanese.dcg.
%
% Their script does not show where they end. So they get the lowest weights, and are read only where
% nothing else fits.

% 1. Content words. One is the less likely the longer it is, so that it swallows no particle.

pattern("[あ-ゖ--をんっゃゅょ][ぁ-ゖー--を]{1,7}", Word, preceded_by("^|[\\Wぁ-ゖ]")) :=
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
    \+ re_match("[はがもの]$", Word), \+ begins_as_listed(Word),
    member(Class-Form, [adverb-adverb, prefix-prefix]),
    atom_length(Word, Length), Weight is 0.0003 * 0.3 ** Length.

% ことが and しない are no new words, though ことば is one.
begins_as_listed(Word) :-
    re_match("^[はもの]?(し[てたまなょ]|い[てたまな]|さ[れせ]|き[てたまる]|す[ねよかがけのと])|\c
              ^(てい([るたまな]|$)|てお[くりら]|れ[てたる]|であ|とさ|とし[てた]|とも(い|$)|にあ|にお[いけ])", Word),
    !.
begins_as_listed(Word) :-
    ( Rest = Word ; member(Particle, [は, も, の]), atom_concat(Particle, Rest, Word) ),
    between(2, 8, Length), sub_atom(Rest, 0, Length, _, First), atom_concat(First, After, Rest),
    ( Length > 2 -> true ; re_match("^($|[はがにのでとかもだなまてたれらんよねしこあいべ])", After) ),
    is_listed(First), !.

% 2. Words that stand by themselves

% A name or a reading may be spelt out in any way at all, if it stands by itself: とうきょうと.
pattern("[ぁ-ゖー]+", Word, [preceded_by("^|[\\W\\dァ-ヺー]"), followed_by("$|[\\W\\dァ-ヺ]")]) :=
    名詞(kana, Word) @ Weight :-
    \+ is_listed(Word),
    (   re_match("([すたてるだねよかなはがのにで]|ない|せん|さい)$|を", Word)        % rather a phrase
    ->  Weight = 1.0e-9
    ;   Weight = 0.001
    ).

% A function word that opens the line is being talked about: などの使い方.
pattern("[ぁ-ゖ]{1,3}", Word, [preceded_by("^"), followed_by("$|[はがをのと]")]) :=
    名詞(kana, Word) @ 1.0e-9 :-
    is_listed(Word), \+ phrase(( 名詞 | 副詞 | 連体詞 | 感動詞 | 形容詞 ), [Word]).

guess(m(noun(unknown), Word, Word), Form) --> 名詞(kana, Word), { Form = noun | Form = last }.

% In speech a particle may open a sentence, and joins it to the one before: で、どうする？
pattern("[がでとなあえま]|とか|って|けど", Word,
        [preceded_by("^|[。！？\\p{Ps}]"), followed_by("[^ぁ-ゖ]|い[うっ]")]) :=
    未定義語(m(conjunction, Word, Word), closed) @ 0.001.

% 3. The last resort
%
% What is left of a run of hiragana may be an ending that the grammar does not have. Only its last
% kana counts, if that could be a particle: 藤原氏|ゆかりの, 思ったんだ|い.

pattern("[ぁ-ゖ][ぁ-ゖー]*", Word, followed_by("$|[^ぁ-ゖー]")) :=
    未定義語(m(particle, Word, Lemma)) @ Weight :- left_over(Word, Lemma, Weight).

pattern("[ぁ-ゖ--を]+を", Word, followed_by("[ぁ-ゖ]")) :=                 % 金魚|すくいを|した
    未定義語(m(particle, Word, Lemma)) @ Weight :- left_over(Word, Lemma, Weight).

% Or the whole run is a bunsetsu of no known kind.
pattern("[ぁ-ゖ][ぁ-ゖー]*", Word, [preceded_by("^|[\\Wを]"), followed_by("$|[^ぁ-ゖー]")]) :=
    未定義語(m(particle, Word, Lemma), unlisted) @ Weight :- left_over(Word, Lemma, Weight).

left_over(Word, Lemma, Weight) :-
    \+ is_few_listed(Word, 3), sub_atom(Word, _, 1, 0, Last),
    ( memberchk(Last, [は, が, を, に, へ, と, で, の, も]) -> Lemma = Last ; Lemma = unknown ),
    atom_length(Word, Length), Weight is 1.0e-5 * 0.2 ** min(Length, 12).

% Where the kana are just a few listed words, those must fit together, or the sentence fails.
is_few_listed('', _) :- !.
is_few_listed(Text, Most) :-
    Most > 0, Fewer is Most - 1,
    between(1, 8, Length), sub_atom(Text, 0, Length, _, Word), is_listed(Word),
    ( Length > 1 -> true ; sub_atom(はがをにへとでのもやかてたいしれせらなだよねん, _, 1, _, Word) ),
    atom_concat(Word, Rest, Text), is_few_listed(Rest, Fewer), !.

% An ending does not begin inside a word that is listed, as べる does after 食, or that is guessed.
may_have_any_ending([m(_, Before, _) | _], Ending) :-
    \+ ( between(1, 4, Length), sub_atom(Ending, 0, Length, _, Kana), atom_concat(Kana, After, Ending),
         atom_concat(Before, Kana, Word), is_word(Word, After) ).

% is_word(Word, After): a stem counts only if the kana after it could be its ending.
is_word(Word, _) :- is_listed(Word).
is_word(Word, After) :-
    re_replace("^.*?(\\p{Han}{1,2}\\p{Hiragana}+)$"/a, "$1", Word, Last), kanji_word(Last, _, _, Form, _),
    ( re_match("^([なれせずたてだ]|ま[すせし])", After) ; memberchk(Form, [plain, past, continuative]) ).
